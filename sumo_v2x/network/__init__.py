"""A road net and its RSUs, turned into cells and links."""
