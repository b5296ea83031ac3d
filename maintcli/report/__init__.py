"""One renderer per format. Numbers are formatted, text is escaped and charts are drawn here alone."""
