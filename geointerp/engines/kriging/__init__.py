"""Simple, ordinary, universal, external-drift and block kriging, global or local."""
