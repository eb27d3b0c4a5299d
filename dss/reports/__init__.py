"""Reports that can be sent: printed pages, workbooks and calendars."""
