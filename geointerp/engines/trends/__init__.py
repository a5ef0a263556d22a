"""Trend surfaces, and kriging of what they leave."""
