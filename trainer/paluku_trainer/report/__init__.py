"""The training report: one HTML page that needs no other file."""

from paluku_trainer.report.contents import Example, Report
from paluku_trainer.report.page import write_report

__all__ = ["Example", "Report", "write_report"]
