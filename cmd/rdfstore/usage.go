package main

import (
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"
)

func usageError(cmd *cobra.Command, err error) error {
	return fmt.Errorf("%w\nusage: %s\nsee \"%s --help\"", err, cmd.UseLine(), cmd.CommandPath())
}

// arguments accepts between least and most arguments.
func arguments(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) < least:
			return usageError(cmd, errors.New("an argument is missing"))
		case len(args) > most:
			return usageError(cmd, fmt.Errorf("unexpected argument %q", args[most]))
		}
		return nil
	}
}

// require adds a check of cmd's flags, which runs before that of its arguments.
func require(cmd *cobra.Command, check func() error) {
	next := cmd.Args
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if err := check(); err != nil {
			return usageError(cmd, err)
		}
		return next(cmd, args)
	}
}

// exclusive lets cmd have at most one of the named flags.
func exclusive(cmd *cobra.Command, names ...string) {
	require(cmd, func() error {
		given := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !cmd.Flags().Changed(name) })
		if len(given) > 1 {
			return fmt.Errorf("--%s and --%s cannot be used together", given[0], given[1])
		}
		return nil
	})
}

// helpCommand replaces cobra's, which takes an unknown command for a success.
func helpCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "help [COMMAND]",
		Short: "Show a command's flags and examples",
		RunE: func(cmd *cobra.Command, args []string) error {
			topic, _, err := cmd.Root().Find(args)
			if err != nil {
				return err
			}
			return topic.Help()
		},
	}
}
