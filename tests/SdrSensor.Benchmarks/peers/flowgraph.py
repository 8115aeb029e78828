"""GNU Radio on a 20 MS/s cs8 file: an averaged 16,384-point spectrum and eight 250 kS/s channels, with no detector.

With --spectrum after the file it makes the spectrum alone.
"""
import sys

from gnuradio import blocks, fft, filter, gr

RATE: float = 20e6
POINTS: int = 16384

graph = gr.top_block()
samples = blocks.interleaved_char_to_complex(False, 128)
graph.connect(blocks.file_source(gr.sizeof_char, sys.argv[1], False), samples)
graph.connect(samples, blocks.stream_to_vector(gr.sizeof_gr_complex, POINTS), fft.fft_vcc(POINTS, True, fft.window.hann(POINTS), True),
              blocks.complex_to_mag_squared(POINTS), blocks.integrate_ff(183, POINTS), blocks.null_sink(gr.sizeof_float * POINTS))
taps = filter.firdes.low_pass(1, RATE, 100e3, 50e3)
for channel in range(0 if "--spectrum" in sys.argv else 8):
    graph.connect(samples, filter.freq_xlating_fir_filter_ccf(80, taps, (channel - 3.5) * 1.9e6, RATE), blocks.null_sink(gr.sizeof_gr_complex))
graph.run()
