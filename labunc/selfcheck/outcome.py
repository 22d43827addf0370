"""What a self-check found."""

from datetime import datetime

from pydantic import BaseModel, Field


class Finding(BaseModel):
    quantity: str
    published: str = Field("", description="The source's own rounded figure, where it prints one.")
    expected: str
    computed: str
    agrees: bool


class CheckedCase(BaseModel):
    name: str
    source: str
    note: str = ""
    tolerance: float | None = Field(None, description="Relative.")
    findings: list[Finding]

    @property
    def agrees(self) -> bool:
        """A case that compares nothing shows nothing."""
        return bool(self.findings) and all(finding.agrees for finding in self.findings)


class CheckedCalculation(BaseModel):
    name: str
    title: str
    cases: list[CheckedCase]

    @property
    def failures(self) -> list[CheckedCase]:
        return [case for case in self.cases if not case.agrees]

    @property
    def figure_count(self) -> int:
        return sum(len(case.findings) for case in self.cases)


class Validation(BaseModel):
    at: datetime
    environment: list[tuple[str, str]] = Field(description="The versions of labunc and what it runs on.")
    calculations: list[CheckedCalculation]

    @property
    def case_count(self) -> int:
        return sum(len(calculation.cases) for calculation in self.calculations)

    @property
    def failure_count(self) -> int:
        return sum(len(calculation.failures) for calculation in self.calculations)
