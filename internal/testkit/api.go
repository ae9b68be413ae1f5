package testkit

import (
	"bytes"
	"encoding/json"
	"net/http"

	"ambit/internal/store"
)

// Script is a client of the JSON API.
type Script struct {
	*Client
	Secret string
}

// Script returns a client with a new read-write token of a profile. A later
// change of that profile's password revokes it, so call SignIn first.
func (s *Site) Script(username string) *Script {
	s.T.Helper()
	secret, err := s.Viewer(username).CreateToken(s.T.Context(), store.NewToken{Name: "Script", Days: 30})
	Must(s.T, err)
	return &Script{s.Visitor(), secret}
}

// Call sends a request with the token, and with a body as JSON unless that is nil.
func (s *Script) Call(method, address string, body any) *Page {
	s.T.Helper()
	var encoded bytes.Buffer
	if body != nil {
		Must(s.T, json.NewEncoder(&encoded).Encode(body))
	}
	return s.Do(method, address, &encoded, "Authorization", "Bearer "+s.Secret, "Accept", "application/json", "Content-Type", "application/json")
}

// Get reads with the token.
func (s *Script) Get(address string) *Page {
	s.T.Helper()
	return s.Call(http.MethodGet, address, nil)
}

// Decode reads an answer of the API.
func Decode[T any](page *Page) (value T) {
	page.client.T.Helper()
	Must(page.client.T, json.Unmarshal([]byte(page.Body), &value))
	return value
}
