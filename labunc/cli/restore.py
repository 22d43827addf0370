from argparse import Namespace

from labunc.calc.refusal import Refusal
from labunc.cli.installation import start_django


def run(options: Namespace) -> None:
    if not options.file.is_file():
        raise Refusal("", f"There is no file {options.file}.")
    start_django()
    from labunc.backup.restoring import restore

    manifest, copy = restore(options.file, options.overwrite)
    print(f"Restored {manifest.rows:,} rows, as they were at {manifest.made_at:%Y-%m-%d %H:%M} UTC.")
    if copy:
        print(f"What was here before is kept in {copy}")
