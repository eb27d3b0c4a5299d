"""Results in an engineer's words, tables and charts. The terminal, the pages and the reports share them."""
