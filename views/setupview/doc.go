// Package setupview holds the pages of Project Setup and of profiles.
package setupview
