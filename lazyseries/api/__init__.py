"""The public transforms, and the bridges to other packages."""
