package service

import (
	"errors"
	"fmt"
	"net"
	"net/http"
	"strings"
	"sync/atomic"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"
)

const namespace = "myrmex"

// HTTP serves the probes and metrics from before the service reaches NATS, so
// that nothing restarts a process that is only waiting.
type HTTP struct {
	// Addr is nil if nothing is served.
	Addr *net.TCPAddr
	Mux  *http.ServeMux

	server   *http.Server
	registry *prometheus.Registry
	ready    atomic.Pointer[func() bool]
}

func newHTTP() *HTTP {
	h := &HTTP{Mux: http.NewServeMux(), registry: prometheus.NewRegistry()}
	h.registry.MustRegister(collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	h.Mux.Handle("GET /metrics", promhttp.HandlerFor(h.registry, promhttp.HandlerOpts{}))
	h.Mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) { fmt.Fprintln(w, "ok") })
	h.Mux.HandleFunc("GET /readyz", func(w http.ResponseWriter, _ *http.Request) {
		if ready := h.ready.Load(); ready == nil || !(*ready)() {
			http.Error(w, "not ready", http.StatusServiceUnavailable)
			return
		}
		fmt.Fprintln(w, "ok")
	})
	return h
}

func (h *HTTP) listen(addr string, log hclog.Logger) error {
	if !strings.Contains(addr, ":") {
		addr = net.JoinHostPort("127.0.0.1", addr)
	}
	listener, err := net.Listen("tcp", addr)
	if err != nil {
		return err
	}
	h.Addr = listener.Addr().(*net.TCPAddr)
	h.server = &http.Server{
		Handler: h.Mux, ReadHeaderTimeout: 10 * time.Second, IdleTimeout: 2 * time.Minute,
		ErrorLog: log.StandardLogger(&hclog.StandardLoggerOptions{ForceLevel: hclog.Warn}),
	}
	go func() {
		if err := h.server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			log.Error("HTTP has stopped", "error", err)
		}
	}()
	return nil
}

func (h *HTTP) close() { _ = h.server.Close() }

// ReadyWhen makes /readyz follow ready.
func (h *HTTP) ReadyWhen(ready func() bool) { h.ready.Store(&ready) }

// Counter exports a running total as myrmex_<name>.
func (h *HTTP) Counter(name, help string, read func() float64) {
	h.registry.MustRegister(prometheus.NewCounterFunc(prometheus.CounterOpts{Namespace: namespace, Name: name, Help: help}, read))
}

// SetGauge gives myrmex_<name> its value for one scrape. Labels may be nil.
type SetGauge func(name, help string, value float64, labels map[string]string)

// Gauges calls read at each scrape. A gauge that it does not set is left out.
func (h *HTTP) Gauges(read func(SetGauge)) { h.registry.MustRegister(gauges(read)) }

// gauges is a collector that describes nothing in advance.
type gauges func(SetGauge)

func (gauges) Describe(chan<- *prometheus.Desc) {}

func (read gauges) Collect(metrics chan<- prometheus.Metric) {
	read(func(name, help string, value float64, labels map[string]string) {
		metrics <- prometheus.MustNewConstMetric(prometheus.NewDesc(namespace+"_"+name, help, nil, labels), prometheus.GaugeValue, value)
	})
}

// EpochTimes exports the histograms myrmex_<service>_epoch_seconds and
// myrmex_<service>_exchange_seconds, and returns the function that feeds them.
func (h *HTTP) EpochTimes(service, epochHelp, exchangeHelp string) func(epoch, exchange time.Duration) {
	histogram := func(name, help string) prometheus.Histogram {
		histogram := prometheus.NewHistogram(prometheus.HistogramOpts{
			Namespace: namespace, Subsystem: service, Name: name, Help: help, Buckets: prometheus.ExponentialBuckets(0.00025, 4, 10),
		})
		h.registry.MustRegister(histogram)
		return histogram
	}
	epochs, exchanges := histogram("epoch_seconds", epochHelp), histogram("exchange_seconds", exchangeHelp)
	return func(epoch, exchange time.Duration) {
		epochs.Observe(epoch.Seconds())
		exchanges.Observe(exchange.Seconds())
	}
}
