// Package itemview holds the pages of items: lists, single items, documents, traces and import.
package itemview
