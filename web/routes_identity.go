package web

import (
	"ambit/handlers/account"
	"ambit/handlers/api"
	"ambit/internal/openid"
)

// identityRoutes are those of single sign-on, tokens and the API.
func identityRoutes() []Route {
	routes := []Route{
		form("/account/tokens", account.TokensPage),
		post("/account/tokens", account.CreateToken),
		post("/account/tokens/:token/revoke", account.RevokeToken),
		form("/account/openid", account.OpenIDPage),
		post("/account/openid", account.StartLink),
		post("/account/openid/unlink", account.Unlink),
	}
	routes = append(routes, guarded(Public, get("/login/openid", account.StartOpenID), get(openid.CallbackPath, account.FinishOpenID))...)
	routes = append(routes, guarded(Open, get(api.Prefix+"/openapi.json", api.Describe))...)
	for _, operation := range api.Operations() {
		routes = append(routes, Route{Method: operation.Method, Path: operation.Path, Handle: operation.Handle, Guard: Bearer})
	}
	return routes
}
