package models

// Section is an instance in its place in the outline.
type Section struct {
	Item
	Content Content
	// Depth is zero at the top. Number is like "2.1", and counts only what the viewer sees.
	Depth  int
	Number string
}

// OutlinePage is a stretch of the outline.
type OutlinePage struct {
	Sections []Section
	// Contents lists the sections of the top two levels that have children.
	Contents []OutlineEntry
	Total    int
}

// OutlineEntry is a line of a table of contents.
type OutlineEntry struct {
	Section
	// Offset is the section's position in the whole outline.
	Offset int
}
