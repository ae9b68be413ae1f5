// Package setupkit holds what the pages of Project Setup and of the administration
// share: paged lists, fields that cope with many choices, profiles and deletions.
package setupkit
