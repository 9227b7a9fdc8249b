"""Tables, which have no grammar: lists of edges and matrices, in text or in cells."""
