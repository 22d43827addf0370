"""A sample's results together, and its statement of conformity (ISO/IEC 17025 7.8.6)."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from django.http import Http404
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from compliance.calc.decision.wording import coverage, rule_as_sentence, treatment
from compliance.calc.limits import chance
from compliance.calc.presets import PRESETS
from compliance.models import Attention, Result
from compliance.results.filters import of_sample
from compliance.results.services import MAX_RESULTS, related
from compliance.verdicts import tone_of, words_of
from labunc.calc.refusal import Refusal
from labunc.reports import Answer, Block, Column, Facts, Heading, Notice, Paragraph, Report, Small, Strong, Table, Text
from labunc.reports.records import as_pdf
from labunc.web.templatetags.figures import worded
from labunc.web.templatetags.pages import when


class Conclusion(NamedTuple):
    verdict: str
    tally: str


def sample_results(sample: str) -> list[Result]:
    """As last amended, the worst first."""
    if not sample or "\0" in sample:
        raise Refusal("sample", "Name the sample.")
    found = of_sample(related(), sample).exclude(attention=Attention.SUPERSEDED)
    results = sorted(found[: MAX_RESULTS + 1], key=lambda result: (-result.attention, result.pk))
    if not results:
        raise Http404
    if len(results) > MAX_RESULTS:
        raise Refusal("sample", f"This sample has more than {MAX_RESULTS:,} results, too many for one statement.")
    return results


def conclusion_of(results: Sequence[Result]) -> Conclusion:
    """A sample is as good as its worst result."""
    counts = Counter(result.verdict for result in results)
    tally = "; ".join(f"{words_of(verdict).lower()}: {count}" for verdict, count in counts.items())
    total = ngettext("%s result", "%s results", len(results)) % len(results)
    return Conclusion(results[0].verdict, f"{total} ({tally}).")


def statement_pdf(results: Sequence[Result]) -> bytes:
    sample, (verdict, tally) = results[0].sample, conclusion_of(results)
    dated = max(result.posting.posted_at for result in results)
    measured = sorted(result.measured_at for result in results if result.measured_at)
    columns = [
        Column(_("Analyte"), width=3),
        Column(_("Result"), width=4),
        Column(_("Specification"), width=3),
        Column(_("Verdict"), width=3),
    ]
    note = _("± is the expanded uncertainty U, with its coverage factor k. The verdicts hold for these results only.")
    blocks: list[Block] = [
        Answer(words_of(verdict), tally, _("Conclusion"), tone_of(verdict)),
        Facts(
            [
                (_("Sample"), sample),
                (_("Measured"), " – ".join(dict.fromkeys(map(when, measured[:1] + measured[-1:])))),
                (_("Last result posted"), when(dated)),
            ]
        ),
        Heading(_("Results")),
        Table(columns, [_row(result) for result in results], note),
        *_cautions(results),
        *_rules(results),
        *_uncertainties(results),
    ]
    kind = _("Statement of conformity") if verdict else _("Results")
    return as_pdf(Report(_("Sample %s") % sample, _("Sample %s") % sample, dated, blocks, kind))


def _row(result: Result) -> list[Text]:
    limit, probability = result.limit, result.findings.get("probability")
    notes = [coverage(result.k)] if result.U else []
    notes += treatment(result.findings["n"], result.recovery_percent)
    notes += [result.findings["judged_as"]] if result.findings.get("judged_as") else []
    likely = "" if probability is None else _("probability of conformance %s") % worded(chance(probability))
    return [
        _with_note(result.analyte, result.reference),
        _with_note(worded(result.reported), worded(", ".join(notes))),
        _with_note(worded(limit.in_words), str(limit.version)) if limit else "–",
        _with_note(Strong(words_of(result.verdict), tone_of(result.verdict)), likely),
    ]


def _with_note(text: Text, note: str) -> Text:
    return [text, Small(f"\n{note}")] if note else text


def _cautions(results: Sequence[Result]) -> Iterator[Block]:
    for result in results:
        if result.revision > 1:
            facts = {"analyte": result.analyte, "when": when(result.posting.posted_at), "why": result.posting.reason}
            yield Notice(_("%(analyte)s was amended on %(when)s, replacing an earlier result: %(why)s") % facts)
    warned = _grouped((message, result) for result in results for _code, message in result.findings["warnings"])
    for message, analytes in warned.items():
        yield Notice(f"{analytes}: {worded(message)}")


def _rules(results: Sequence[Result]) -> Iterator[Block]:
    judged = [(result.limit, result) for result in results if result.limit]
    if judged:
        yield Heading(_("Decision rule"))
    for version in dict.fromkeys(limit.version for limit, _result in judged):
        source = f" ({PRESETS[version.preset].source})" if version.preset else ""
        yield Paragraph([Strong(version.rule_name), source, Small(f"\n{version.name} · {version}")])
        rules = _grouped((rule_as_sentence(limit.rule), result) for limit, result in judged if limit.version == version)
        for sentence, analytes in rules.items():
            yield Paragraph(f"{analytes}: {worded(sentence)}" if len(rules) > 1 else worded(sentence))


def _uncertainties(results: Sequence[Result]) -> Iterator[Block]:
    origins = _grouped((result.origin_of_U, result) for result in results if result.origin_of_U)
    if origins:
        yield Heading(_("Source of the uncertainty"))
        yield Table([Column(_("Source"), width=1), Column(_("Analytes"), width=1)], list(origins.items()))


def _grouped(pairs: Iterator[tuple[str, Result]]) -> dict[str, str]:
    """For each text, the analytes that it holds for."""
    analytes: dict[str, dict[str, None]] = {}
    for text, result in pairs:
        analytes.setdefault(text, {})[result.analyte] = None
    return {text: ", ".join(names) for text, names in analytes.items()}
