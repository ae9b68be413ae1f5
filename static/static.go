// Package static holds the style sheets, the script and the icon of the pages.
package static

import (
	"crypto/sha256"
	"embed"
	"encoding/hex"
	"io/fs"
	"path"
)

//go:embed css/*.css js/*.js icon.svg
var files embed.FS

// Asset is a file as it is served.
type Asset struct {
	Data      []byte
	MediaType string
	// Version changes with the data, so that an address with it can be cached for good.
	Version string
}

// Assets holds the files by their names under /static/. All style sheets are
// served as one, in the order of their names, and so are all scripts.
var Assets = map[string]Asset{
	"ambit.css": bundle("css/*.css"),
	"ambit.js":  bundle("js/*.js"),
	"icon.svg":  bundle("icon.svg"),
}

func bundle(pattern string) Asset {
	asset := Asset{MediaType: mediaTypes[path.Ext(pattern)]}
	names, _ := fs.Glob(files, pattern) // The patterns are well formed.
	for _, name := range names {
		data, _ := files.ReadFile(name) // An embedded file always reads.
		asset.Data = append(asset.Data, data...)
	}
	sum := sha256.Sum256(asset.Data)
	asset.Version = hex.EncodeToString(sum[:6])
	return asset
}

// mediaTypes are fixed, since Windows takes those of package mime from its registry.
var mediaTypes = map[string]string{".css": "text/css; charset=utf-8", ".js": "text/javascript; charset=utf-8", ".svg": "image/svg+xml"}

// Version changes whenever any asset does.
var Version = Assets["ambit.css"].Version + Assets["ambit.js"].Version + Assets["icon.svg"].Version
