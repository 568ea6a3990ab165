"""One offline web page for a result, a comparison or a benchmark."""
