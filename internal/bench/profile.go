package main

import (
	"errors"
	"log"
	"os"
	"path/filepath"
	"runtime/pprof"
	"strconv"

	"ambit/internal/cli"
)

// profilesIn is the environment variable that names the folder for CPU profiles.
const profilesIn = "BENCH_PROFILES"

// runAsAmbit runs the command line. If profiles are wanted, it leaves one that is
// named for the command and the process.
func runAsAmbit() int {
	dir := os.Getenv(profilesIn)
	if dir == "" {
		return cli.Main()
	}
	file, err := os.Create(filepath.Join(dir, os.Args[1]+"-"+strconv.Itoa(os.Getpid())+".prof"))
	if err == nil {
		err = pprof.StartCPUProfile(file)
	}
	if err != nil {
		log.Fatal(err)
	}
	status := cli.Main()
	if pprof.StopCPUProfile(); file.Close() != nil {
		return 1
	}
	return status
}

// wantProfiles makes the processes that start from now on leave their profiles in a folder.
func wantProfiles(dir string) error {
	if dir == "" {
		return nil
	}
	return errors.Join(os.MkdirAll(dir, 0o750), os.Setenv(profilesIn, dir))
}
