"""One module a question. Each takes values and returns a frozen result."""
