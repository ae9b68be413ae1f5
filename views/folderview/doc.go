// Package folderview holds the pages of folders, their permissions and saved queries.
package folderview
