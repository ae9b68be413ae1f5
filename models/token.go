package models

import "time"

// Limits on personal API tokens.
const (
	MaxTokens    = 50
	MaxTokenDays = 365
)

// Token is what is known of a personal API token, whose secret is not kept.
type Token struct {
	// Ref is random and names the token in addresses.
	Ref      string
	Name     string
	ReadOnly bool
	// UsedAt is zero until the token is used, and then right to a few minutes.
	MadeAt, ExpiresAt, UsedAt time.Time
	Expired                   bool
}
