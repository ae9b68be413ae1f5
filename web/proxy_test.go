package web_test

import (
	"bytes"
	"encoding/json"
	"log/slog"
	"net/http"
	"net/netip"
	"testing"

	"ambit/internal/testkit"
	"ambit/web"
)

func TestForwardedHeadersCountOnlyFromProxies(t *testing.T) {
	site := signInSite(t)
	const peer = "192.0.2.1" // That of every request from package httptest.
	proxies := []netip.Prefix{netip.MustParsePrefix("192.0.2.0/24")}
	for name, c := range map[string]struct {
		config            web.Config
		forwarded, scheme string
		client            string
		secure            bool
	}{
		"no proxy":         {web.Config{}, "198.51.100.7", "https", peer, false},
		"another proxy":    {web.Config{TrustedProxies: []netip.Prefix{netip.MustParsePrefix("203.0.113.0/24")}}, "198.51.100.7", "https", peer, false},
		"a proxy":          {web.Config{TrustedProxies: proxies}, "198.51.100.7", "https", "198.51.100.7", true},
		"two proxies":      {web.Config{TrustedProxies: proxies}, "203.0.113.5, 198.51.100.7:4000, 192.0.2.9", "http", "198.51.100.7", false},
		"a garbled header": {web.Config{TrustedProxies: proxies}, "198.51.100.7, what", "", peer, false},
		"an https address": {web.Config{URL: "https://ambit.test"}, "", "", peer, true},
	} {
		var log bytes.Buffer
		c.config.Logger, c.config.LogRequests = slog.New(slog.NewJSONHandler(&log, nil)), true
		client := site.Visitor()
		client.Handler = web.New(site.Store, c.config)
		page := client.Do("GET", "/login", nil, "X-Forwarded-For", c.forwarded, "X-Forwarded-Proto", c.scheme, "X-Real-IP", "203.0.113.66")
		var line struct{ Client string }
		testkit.Must(t, json.Unmarshal(log.Bytes(), &line))
		cookie, err := http.ParseSetCookie(page.Header.Get("Set-Cookie"))
		testkit.Must(t, err)
		testkit.Equal(t, name+": client, Secure, prefix and HSTS",
			[]any{line.Client, cookie.Secure, cookie.Name == "__Host-ambit_visitor", page.Header.Get("Strict-Transport-Security") != ""},
			[]any{c.client, c.secure, c.secure, c.secure})
		testkit.Equal(t, name+": HttpOnly, SameSite, path and domain", []any{cookie.HttpOnly, cookie.SameSite, cookie.Path, cookie.Domain}, []any{true, http.SameSiteLaxMode, "/", ""})
	}
}
