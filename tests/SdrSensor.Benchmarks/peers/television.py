"""Writes 150 ms cs8 dwells of GNU Radio's ATSC and DVB-T transmitters in noise, one folder for each case.

With --clean it writes them without noise instead, at unit power, for sweeps at 2.4 and 20 MS/s.
"""
import sys
from pathlib import Path

import numpy as np
from gnuradio import blocks, digital, dtv, gr
from scipy import signal

RATE: float = 10e6
DWELL: int = 1_500_000
DWELLS: int = 20
ATSC_RATE: float = 4.5e6 / 286 * 684
random = np.random.default_rng(1)


def transmit(chain: list, sink, items: int, item_size: int) -> np.ndarray:
    packets = random.integers(0, 256, (2000, 188), dtype=np.uint8)
    packets[:, 0] = 0x47
    graph = gr.top_block()
    graph.connect(blocks.vector_source_b(packets.ravel().tolist(), True), *chain, blocks.head(item_size, items), sink)
    graph.run()
    return np.array(sink.data())


def to_rate(x: np.ndarray, rate: float) -> np.ndarray:
    return signal.resample(x, round(len(x) * RATE / rate))


def atsc() -> np.ndarray:
    chain = [dtv.atsc_pad(), dtv.atsc_randomizer(), dtv.atsc_rs_encoder(), dtv.atsc_interleaver(), dtv.atsc_trellis_encoder(), dtv.atsc_field_sync_mux(),
             blocks.vector_to_stream(gr.sizeof_char, 1024), blocks.keep_m_in_n(gr.sizeof_char, 832, 1024, 4),
             dtv.dvbs2_modulator_bc(dtv.FECFRAME_NORMAL, dtv.C1_4, dtv.MOD_8VSB, dtv.INTERPOLATION_OFF)]
    symbols = transmit(chain, blocks.vector_sink_c(), 1 << 22, gr.sizeof_gr_complex)

    # The vestigial-sideband filter: a root raised cosine centred a quarter of the symbol rate above the pilot.
    spectrum = np.fft.fft(symbols * (-1j) ** (np.arange(len(symbols)) % 4))
    past_edge = (np.abs(np.fft.fftfreq(len(symbols))) - 0.25) / (0.1152 / 2)
    return to_rate(np.fft.ifft(spectrum * np.cos(np.pi / 2 * np.clip(past_edge + 0.5, 0, 1))), ATSC_RATE)


def dvbt(guard: int, guard_samples: int) -> np.ndarray:
    mode = (dtv.MOD_64QAM, dtv.NH)
    chain = [dtv.dvbt_energy_dispersal(1), dtv.dvbt_reed_solomon_enc(2, 8, 0x11D, 255, 239, 8, 51, 8), dtv.dvbt_convolutional_interleaver(136, 12, 17),
             dtv.dvbt_inner_coder(1, 6048, *mode, dtv.C2_3), dtv.dvbt_bit_inner_interleaver(6048, *mode, dtv.T8k), dtv.dvbt_symbol_inner_interleaver(6048, dtv.T8k, 1),
             dtv.dvbt_map(6048, *mode, dtv.T8k, 1), dtv.dvbt_reference_signals(gr.sizeof_gr_complex, 6048, 8192, *mode, dtv.C2_3, dtv.C2_3, guard, dtv.T8k, 1, 0),
             digital.ofdm_cyclic_prefixer(8192, 8192 + guard_samples, 0, "")]
    return to_rate(transmit(chain, blocks.vector_sink_c(), 3_200_000, gr.sizeof_gr_complex), 64e6 / 7)


def write(name: str, x: np.ndarray, snr_db: float, channel_hz: float, centre_hz: float) -> None:
    folder = Path(sys.argv[1], f"{name} at {snr_db} dB")
    folder.mkdir()
    x = x * np.sqrt(10 ** (snr_db / 10) * channel_hz / RATE / np.mean(np.abs(x) ** 2))
    for index in range(DWELLS):
        start = random.integers(200_000, len(x) - DWELL)
        tuner_error = np.exp(2j * np.pi * random.uniform(-30e-6, 30e-6) * centre_hz / RATE * np.arange(DWELL))
        parts = (x[start:start + DWELL] * tuner_error).view(float) + random.normal(0, np.sqrt(0.5), 2 * DWELL)
        np.round(parts * 10 / np.sqrt(1 + 10 ** (snr_db / 10))).astype(np.int8).tofile(folder / f"d{index}_{centre_hz / 1e6:g}M_10000k.cs8")


def write_clean(name: str, x: np.ndarray) -> None:
    # Each has the bins of a 150 ms dwell rounded up to a power of two, and room for a whole channel.
    for sweep_rate, rate, length in [(2_400_000, 9.6e6, 1 << 21), (20_000_000, 10e6, 1 << 21)]:
        y = signal.resample(x[200_000:200_000 + round(length * RATE / rate)], length)
        (y / np.sqrt(np.mean(np.abs(y) ** 2))).astype(np.complex64).tofile(Path(sys.argv[1], f"{name}_{sweep_rate}.cf32"))


def flat() -> np.ndarray:
    spectrum = random.normal(size=2 * 2_500_000).view(complex)
    return np.fft.ifft(spectrum * (np.abs(np.fft.fftfreq(len(spectrum), 1 / RATE)) < 7.56e6 / 2))


if "--clean" in sys.argv:
    write_clean("atsc", atsc())
    write_clean("dvbt", dvbt(dtv.GI_1_32, 256))
    write_clean("flat", flat())
    sys.exit()

for label, samples, weak_db, width_hz, tuned_hz in [
    ("atsc", atsc(), -15.8, 6e6, 515e6),
    ("dvbt 8K 1:32", dvbt(dtv.GI_1_32, 256), -12, 8e6, 514e6),
    ("dvbt 8K 1:4", dvbt(dtv.GI_1_4, 2048), -12, 8e6, 514e6),
]:
    for level_db in (weak_db, 20):
        write(label, samples, level_db, width_hz, tuned_hz)
