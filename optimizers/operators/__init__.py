"""The steps that algorithms share: ranking, selection, variation and archives."""
