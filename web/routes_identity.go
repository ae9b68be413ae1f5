package web

import (
	"ambit/handlers/account"
	"ambit/handlers/api"
)

// identityRoutes are those of single sign-on, tokens and the API.
func identityRoutes() []Route {
	routes := []Route{
		form("/account/tokens", account.TokensPage),
		post("/account/tokens", account.CreateToken),
		post("/account/tokens/:token/revoke", account.RevokeToken),
	}
	routes = append(routes, guarded(Open, get(api.Prefix+"/openapi.json", api.Describe))...)
	for _, operation := range api.Operations() {
		routes = append(routes, Route{Method: operation.Method, Path: operation.Path, Handle: operation.Handle, Guard: Bearer})
	}
	return routes
}
