"""What one stage adds to the report."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Section:
    """A stage's verdict, its one-line summary, and its Markdown for the report and derivation."""

    passed: bool
    headline: str
    body: str
    derivation: str = ""
