// Package logview holds the pages of the Configuration Log.
package logview
