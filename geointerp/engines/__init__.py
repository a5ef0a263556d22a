"""The interpolators. They see arrays, never files."""
