package main

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"ambit/models"
)

// report prints Markdown tables, and counts the targets that are met and missed.
type report struct{ met, missed int }

func (r *report) head(columns ...string) {
	fmt.Println()
	r.row(columns...)
	r.row(slices.Repeat([]string{"---"}, len(columns))...)
}

func (*report) row(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

func (r *report) judge(figure float64, met bool) string {
	if met {
		r.met++
		return number(figure)
	}
	r.missed++
	return "**" + number(figure) + "**"
}

func (r *report) atMost(figure, target float64) string  { return r.judge(figure, figure <= target) }
func (r *report) atLeast(figure, target float64) string { return r.judge(figure, figure >= target) }

func number(figure float64) string {
	if figure < 10 && figure != math.Round(figure) {
		return fmt.Sprintf("%.1f", figure)
	}
	return models.Thousands(int(math.Round(figure)))
}

// timings are those of one request, made many times.
type timings []time.Duration

// addAfter counts a request that has just ended, unless that is before the start.
func (t *timings) addAfter(start time.Time, taken time.Duration) {
	if time.Now().After(start) {
		*t = append(*t, taken)
	}
}

// percentile is in milliseconds, by the nearest rank.
func (t timings) percentile(p int) float64 {
	return slices.Sorted(slices.Values(t))[(len(t)*p+99)/100-1].Seconds() * 1000
}

func (t timings) median() float64 { return t.percentile(50) }
