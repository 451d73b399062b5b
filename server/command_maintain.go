package server

import (
	"context"
	"net/http"
	"strings"

	"github.com/rdfstore/rdfstore/internal/write/bulk"
	"github.com/rdfstore/rdfstore/store"
)

func (c *call) stats(noOptions) error {
	return c.run(c.reads, func(context.Context) error { return c.writeStats() })
}

func (c *call) writeStats() error {
	stats, err := c.db.Stats()
	if err != nil {
		return err
	}
	return result(c, stats)
}

func (c *call) verify(noOptions) error { return c.runLong(c.db.Verify) }

func (c *call) backup(noOptions) error {
	c.reply.mayGzip = false // a store's blocks are compressed already
	return c.runLong(func(ctx context.Context) error { return c.db.WriteBackup(ctx, c.output("application/octet-stream")) })
}

func (c *call) compact(noOptions) error {
	if err := c.writeLong(c.db.Compact); err != nil {
		return err
	}
	return c.writeStats()
}

type reasonOptions struct {
	commandLimits
	regimeOptions
	Datatypes   []string `json:"datatypes"`
	Union       bool     `json:"union_default_graph"`
	Off         bool     `json:"off"`
	MaxInferred int64    `json:"max_inferred"`
}

func (c *call) reason(o reasonOptions) error {
	options, err := c.limited(o.commandLimits, bulk.DefaultMemory)
	if err != nil {
		return err
	}
	regime, reasoning, err := c.regimeSettings(o.regimeOptions)
	if err != nil {
		return err
	}
	if regime == store.Simple {
		return refuse(http.StatusBadRequest, "the option entailment must name a regime other than simple, which is always on")
	}
	options = append(append(options, reasoning...), store.Datatypes(o.Datatypes...), store.MaxInferred(o.MaxInferred), store.OnWarning(c.warn))
	return c.writeLong(func(ctx context.Context) error {
		switch {
		case o.Off && o.Union:
			return c.db.DisableUnion(ctx, regime)
		case o.Off:
			return c.db.DisableRegime(ctx, regime)
		case o.Union:
			options = append(options, store.UnionDefaultGraph())
		}
		return c.db.Reason(ctx, regime, options...)
	})
}

func (c *call) listPrefixes(noOptions) error {
	prefixes, err := c.db.Prefixes(c.ctx)
	if err != nil {
		return err
	}
	return result(c, prefixes)
}

type prefixOptions struct {
	Set    map[string]string `json:"set"`
	Remove []string          `json:"remove"`
}

func (c *call) changePrefixes(o prefixOptions) error {
	return c.run(c.writes, func(ctx context.Context) error {
		return c.db.Write(ctx, func(tx *store.Tx) error {
			stored, err := tx.Prefixes(ctx)
			for i := 0; i < len(o.Remove) && err == nil; i++ {
				name := strings.TrimSuffix(o.Remove[i], ":")
				if stored[name] == "" {
					return refuse(http.StatusNotFound, "the store has no prefix %q", name+":")
				}
				err = tx.DeletePrefix(name)
			}
			for name, namespace := range o.Set {
				if err == nil {
					err = tx.SetPrefix(name, namespace)
				}
			}
			return err
		})
	})
}
