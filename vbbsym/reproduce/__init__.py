"""Internal. The whole pipeline in one run, written up as a report. Start at ``pipeline``."""
