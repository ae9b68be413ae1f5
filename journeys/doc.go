// Package journeys holds the tests that use Ambit in Chromium, as its users do.
package journeys
