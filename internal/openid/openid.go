// Package openid talks to an OpenID Connect provider, by the code flow with PKCE,
// state and nonce.
package openid

import (
	"context"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"sync/atomic"
	"time"

	"github.com/coreos/go-oidc/v3/oidc"
	"golang.org/x/oauth2"

	"ambit/internal/store"
	"ambit/models"
)

// CallbackPath is where the provider sends the browser back to.
const CallbackPath = "/login/openid/callback"

// Provider is an OpenID provider as the operator has described it. It is asked
// for its endpoints at the first sign-in, so Ambit starts while it is down.
type Provider struct {
	// Name follows "Sign in with".
	Name                           string
	Issuer, ClientID, ClientSecret string
	// Site is Ambit's own address, without a path.
	Site                       string
	Scopes                     []string
	UsernameClaim, GroupsClaim string
	Rules                      store.Provisioning

	discovered atomic.Pointer[oidc.Provider]
}

// Flow is the secret of one sign-in under way, which the browser keeps. State,
// nonce and code verifier all derive from it, so any server can finish the flow.
type Flow string

// NewFlow starts a flow.
func NewFlow() Flow { return Flow(rand.Text()) }

// Derive returns a value that is particular to the flow and a purpose, and tells nothing of either.
func (f Flow) Derive(purpose string) string {
	mac := hmac.New(sha256.New, []byte(f))
	mac.Write([]byte(purpose))
	return base64.RawURLEncoding.EncodeToString(mac.Sum(nil))
}

var (
	client = &http.Client{Timeout: 15 * time.Second}

	errStale  = models.Forbiddenf("This sign-in took too long, or was not started in this browser. Start it again.")
	errDenied = models.Forbiddenf("The provider did not sign you in.")
	errFailed = models.Errorf(models.Unavailable, "Single sign-on failed: the provider cannot be reached, or its answer was not accepted. The server's log has the cause.")
)

func failed(step string, cause error) error {
	// The body of a refusal may repeat the code or the client's secret.
	if refusal, ok := errors.AsType[*oauth2.RetrieveError](cause); ok {
		cause = fmt.Errorf("%s, error %q", refusal.Response.Status, refusal.ErrorCode)
	}
	return fmt.Errorf("%w (%s: %w)", errFailed, step, cause)
}

func (p *Provider) discover(ctx context.Context) (provider *oidc.Provider, config *oauth2.Config, err error) {
	if provider = p.discovered.Load(); provider == nil {
		if provider, err = oidc.NewProvider(oidc.ClientContext(ctx, client), p.Issuer); err != nil {
			return nil, nil, failed("discovery", err)
		}
		p.discovered.Store(provider)
	}
	return provider, &oauth2.Config{
		ClientID: p.ClientID, ClientSecret: p.ClientSecret, Endpoint: provider.Endpoint(),
		RedirectURL: p.Site + CallbackPath, Scopes: append([]string{oidc.ScopeOpenID}, p.Scopes...),
	}, nil
}

// Start returns the address at the provider to send the browser to.
func (p *Provider) Start(ctx context.Context, flow Flow) (string, error) {
	_, config, err := p.discover(ctx)
	if err != nil {
		return "", err
	}
	return config.AuthCodeURL(flow.Derive("state"), oidc.Nonce(flow.Derive("nonce")), oauth2.S256ChallengeOption(flow.Derive("verifier"))), nil
}

// Finish checks the query that the browser came back with, and returns who the provider says it is.
func (p *Provider) Finish(ctx context.Context, flow Flow, query url.Values) (none store.Identity, err error) {
	if flow == "" || !hmac.Equal([]byte(query.Get("state")), []byte(flow.Derive("state"))) {
		return none, errStale
	}
	if query.Get("code") == "" {
		return none, errDenied
	}
	provider, config, err := p.discover(ctx)
	if err != nil {
		return none, err
	}
	ctx = oidc.ClientContext(ctx, client)
	tokens, err := config.Exchange(ctx, query.Get("code"), oauth2.VerifierOption(flow.Derive("verifier")))
	if err != nil {
		return none, failed("exchanging the code", err)
	}
	signed, _ := tokens.Extra("id_token").(string)
	token, err := provider.Verifier(&oidc.Config{ClientID: p.ClientID}).Verify(ctx, signed)
	if err != nil {
		return none, failed("verifying the ID token", err)
	}
	if token.Nonce != flow.Derive("nonce") || token.Subject == "" || models.CheckLine("", "", token.Subject, 255) != nil {
		return none, failed("verifying the ID token", errors.New("it has the wrong nonce, or no usable subject"))
	}
	var claims map[string]any
	if err := token.Claims(&claims); err != nil {
		return none, failed("reading the claims", err)
	}
	return p.identity(token.Subject, claims), nil
}

func (p *Provider) identity(subject string, claims map[string]any) store.Identity {
	identity := store.Identity{Issuer: p.Issuer, Subject: subject}
	identity.Username, _ = claims[p.UsernameClaim].(string)
	identity.Name, _ = claims["name"].(string)
	identity.Email, _ = claims["email"].(string)
	// Some providers give a single group without a list around it.
	groups, isList := claims[p.GroupsClaim].([]any)
	if !isList {
		groups = []any{claims[p.GroupsClaim]}
	}
	for _, group := range groups {
		if name, isText := group.(string); isText {
			identity.Groups = append(identity.Groups, name)
		}
	}
	return identity
}

type providerKey struct{}

// With returns a context that carries the site's provider.
func With(ctx context.Context, provider *Provider) context.Context {
	return context.WithValue(ctx, providerKey{}, provider)
}

// From returns the site's provider, or nil if single sign-on is off.
func From(ctx context.Context) *Provider {
	provider, _ := ctx.Value(providerKey{}).(*Provider)
	return provider
}
