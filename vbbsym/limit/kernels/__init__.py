"""The compiled loops of the large-N laws."""
