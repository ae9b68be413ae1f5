// Package accountview holds the pages of signing in and of one's own account.
package accountview
