"""A LIMS that posts batch after batch, and sends each again until it is acknowledged."""

import threading
from http.client import HTTPException

from tests.support.servers import wait_for

BATCH = 25


def batch(name, size=BATCH):
    return [
        {"reference": f"{name}/{row}", "sample": name, "analyte": "Lead", "value": "0.050", "unit": "mg/kg", "U": 0.01}
        for row in range(size)
    ]


def stored_batches(installation):
    """The size of each."""
    return dict(installation.sql("SELECT sample, count(*) FROM compliance_result GROUP BY sample"))


class Stream:
    def __init__(self, api, clients=3):
        self.api, self.acknowledged, self.statuses, self.stopping = api, {}, set(), threading.Event()
        self.threads = [threading.Thread(target=self._post, args=[client], daemon=True) for client in range(clients)]

    def __enter__(self):
        for thread in self.threads:
            thread.start()
        return self

    def __exit__(self, *_):
        self.stopping.set()
        for thread in self.threads:
            thread.join()

    def go_on(self, batches=6):
        goal = len(self.acknowledged) + batches * BATCH
        wait_for(lambda: len(self.acknowledged) >= goal)

    def _post(self, client):
        for number in range(1000):
            if self.stopping.is_set():
                return
            results = wait_for(lambda name=f"{client}-{number}": self._try(batch(name)), seconds=120)
            self.acknowledged.update({result["reference"]: result["id"] for result in results})

    def _try(self, rows):
        try:
            status, answer = self.api.call("results/", rows)
        except (OSError, HTTPException, ValueError):  # no answer, or half of one
            status, answer = None, {}
        self.statuses.add(status)
        return answer.get("results")
