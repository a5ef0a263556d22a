"""The file of a fitted model, "geointerp-model", which docs/files.md describes.

Every later release must open version 1 whole. So the file holds stable facts and no engine's internals, and each
module here spells its keys out beside the function that reads them back.
"""
