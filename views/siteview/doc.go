// Package siteview holds the pages of the site: projects and administration.
package siteview
