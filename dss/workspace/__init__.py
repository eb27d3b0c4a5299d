"""A workspace: its store, models, plugins and cache, and the services that work on them."""
