package cli

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"time"

	"ambit/internal/store"
	"ambit/web"
)

type serveCommand struct {
	Addr string `default:"127.0.0.1:8080" help:"The address to listen on."`
}

func (c *serveCommand) Run(e *env) error {
	return c.serve(e, func(site *store.Store, base string) error {
		token, err := site.NewWelcomeToken(e.ctx)
		if token != "" && err == nil {
			e.say("MANAGER has no password yet. Set it with this one-time link:\n\n  %s/welcome?token=%s\n", base, token)
		}
		return err
	})
}

const shutdownWait = 20 * time.Second

// serve listens, calls prepare with the site's address, and serves until the command is interrupted.
func (c *serveCommand) serve(e *env, prepare func(site *store.Store, base string) error) error {
	listener, err := net.Listen("tcp", c.Addr)
	if err != nil {
		return fmt.Errorf("%w; choose another address with --addr", err)
	}
	defer listener.Close()
	site, err := e.store()
	if err != nil {
		return err
	}
	base := "http://" + reachable(listener.Addr())
	if err := prepare(site, base); err != nil {
		return err
	}
	server := &http.Server{Handler: web.New(site, web.Config{Logger: slog.New(slog.NewTextHandler(e.Err, nil))}), ReadHeaderTimeout: 10 * time.Second}
	e.say("Ambit is serving at %s", base)
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-e.ctx.Done():
		ctx, cancel := context.WithTimeout(context.Background(), shutdownWait)
		defer cancel()
		return errors.Join(server.Shutdown(ctx), server.Close())
	}
}

// reachable returns an address at which a browser on this machine finds a listener.
func reachable(address net.Addr) string {
	if tcp, ok := address.(*net.TCPAddr); ok && tcp.IP.IsUnspecified() {
		return fmt.Sprintf("localhost:%d", tcp.Port)
	}
	return address.String()
}
