// Ambit keeps requirements and other items, and controls exactly who may see and change each.
package main

import (
	"os"

	"ambit/internal/cli"
)

func main() { os.Exit(cli.Main()) }
