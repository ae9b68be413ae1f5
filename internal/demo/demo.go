// Package demo builds the sample site.
package demo

import (
	"context"

	"ambit/internal/store"
)

// SignIn is a profile of the sample site.
type SignIn struct{ Username, Who string }

// Build fills an empty site.
func Build(context.Context, *store.Store, int, string) ([]SignIn, error) { return nil, nil }
