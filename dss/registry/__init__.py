"""Finds, checks and loads plugins."""

from dss.registry.catalog import Catalog, Plugin

__all__ = ["Catalog", "Plugin"]
