// Package explainview has the pages that explain access, and the one for a leaver.
package explainview
