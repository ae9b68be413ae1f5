// Package reviewview holds the pages of reviews and baselines.
package reviewview
