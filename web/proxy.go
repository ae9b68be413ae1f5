package web

import (
	"net/http"
	"net/netip"
	"slices"
	"strings"

	"github.com/labstack/echo/v4"
)

func (s *server) isProxy(address netip.Addr) bool {
	return slices.ContainsFunc(s.TrustedProxies, func(network netip.Prefix) bool { return network.Contains(address) })
}

// parseAddress reads an IP address with or without a port; it is invalid if the text is neither.
func parseAddress(text string) netip.Addr {
	text = strings.TrimSpace(text)
	address, err := netip.ParseAddr(text)
	if err != nil {
		withPort, _ := netip.ParseAddrPort(text)
		address = withPort.Addr()
	}
	return address.Unmap().WithZone("")
}

// clientAddress follows X-Forwarded-For back from the peer for as long as trusted
// proxies wrote it. What stands before that, the client may have made up.
func (s *server) clientAddress(request *http.Request) string {
	client := parseAddress(request.RemoteAddr)
	for _, hop := range slices.Backward(strings.Split(strings.Join(request.Header.Values(echo.HeaderXForwardedFor), ","), ",")) {
		earlier := parseAddress(hop)
		if !s.isProxy(client) || !earlier.IsValid() {
			break
		}
		client = earlier
	}
	return client.String()
}

// secure reports whether the browser reaches the site over HTTPS.
func (s *server) secure(request *http.Request) bool {
	return request.TLS != nil || strings.HasPrefix(s.URL, "https:") ||
		request.Header.Get(echo.HeaderXForwardedProto) == "https" && s.isProxy(parseAddress(request.RemoteAddr))
}
