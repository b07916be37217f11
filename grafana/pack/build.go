package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// build fills the plugin's folder from a clone of drawbar, whose folder is root.
type build struct{ root, folder string }

// copyStaticFiles copies grafana/static and the licence, and fills the version and the date into plugin.json.
func (b build) copyStaticFiles(version string) error {
	if err := os.CopyFS(b.folder, os.DirFS(filepath.Join(b.root, "grafana", "static"))); err != nil {
		return err
	}
	path := filepath.Join(b.folder, "plugin.json")
	template, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	today := time.Now().UTC().Format(time.DateOnly)
	filled := strings.NewReplacer("%VERSION%", version, "%TODAY%", today).Replace(string(template))
	if err := os.WriteFile(path, []byte(filled), 0o644); err != nil {
		return err
	}
	licence, err := os.ReadFile(filepath.Join(b.root, "LICENSE"))
	if err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(b.folder, "LICENSE"), licence, 0o644)
}

// compileBackend builds the plugin's Go program for one platform. The tag noengine leaves out the embedded ClickHouse,
// whose loader needs glibc, which Grafana's image lacks.
func (b build) compileBackend(ctx context.Context, executable, platform string) error {
	system, processor, ok := strings.Cut(platform, "/")
	if !ok {
		return fmt.Errorf("write the platform %q as OS/ARCH, such as linux/amd64", platform)
	}
	name := executable + "_" + system + "_" + processor
	if system == "windows" {
		name += ".exe"
	}
	fmt.Fprintf(os.Stderr, "Building the backend for %s; the first time takes minutes.\n", platform)
	command := exec.CommandContext(ctx, "go", "build", "-tags=noengine", "-ldflags=-s -w", "-o",
		filepath.Join(b.folder, name), "./grafana/plugin")
	command.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+system, "GOARCH="+processor)
	return run(command, b.root)
}

// bundleEditors makes module.js, the part of the plugin that runs in the browser.
func (b build) bundleEditors(ctx context.Context) error {
	source := filepath.Join(b.root, "grafana", "editors")
	if !installed(source) {
		install := exec.CommandContext(ctx, "npm", "ci", "--ignore-scripts", "--no-audit", "--no-fund",
			"--loglevel=error")
		if err := run(install, source); err != nil {
			return err
		}
	}
	return run(exec.CommandContext(ctx, "node", "build.js", filepath.Join(b.folder, "module.js")), source)
}

// installed reports whether npm has installed the packages in the folder source since its lock file last changed. npm
// writes node_modules/.package-lock.json when it installs.
func installed(source string) bool {
	wanted, wantedErr := os.Stat(filepath.Join(source, "package-lock.json"))
	present, presentErr := os.Stat(filepath.Join(source, "node_modules", ".package-lock.json"))
	return wantedErr == nil && presentErr == nil && !present.ModTime().Before(wanted.ModTime())
}

func run(command *exec.Cmd, folder string) error {
	command.Dir = folder
	command.Stdout = os.Stderr // standard output is kept for the archive's path
	command.Stderr = os.Stderr
	if err := command.Run(); err != nil {
		return fmt.Errorf("%s: %w", strings.Join(command.Args[:2], " "), err)
	}
	return nil
}
