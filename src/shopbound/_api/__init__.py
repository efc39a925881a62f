"""The functions that the package exports. Import them from `shopbound` itself."""
