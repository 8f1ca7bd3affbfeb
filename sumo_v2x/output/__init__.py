"""What a run leaves behind: tables, the summary, the folder and the report."""
