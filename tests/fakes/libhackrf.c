/* A stand-in for libhackrf with one HackRF One, for the real SoapyHackRF module to drive. */
#include "band.h"
#include <pthread.h>

struct transfer { void *device; uint8_t *buffer; int buffer_length, valid_length; void *rx_context, *tx_context; };
struct device_list { char **serials; int *board_ids, *usb_indices, count; void **usb_devices; int usb_count; };

enum { HELD_BLOCKS = 32 };
static struct player player = { 100e6, 10e6, 0, 0, 0, 1 };
static struct transfer transfer;
static int (*on_transfer)(struct transfer *);
static pthread_t thread;
static _Atomic int wanted, streaming, lna_db, vga_db;

struct device_list *hackrf_device_list(void)
{
    static char *serial = "0000000000000000000000000badcafe";
    static int board = 0x6089, index;
    struct device_list *list = calloc(1, sizeof *list);
    *list = (struct device_list){ &serial, &board, &index, !mode_is("unplug"), NULL, 0 };
    return list;
}

void hackrf_device_list_free(struct device_list *list) { free(list); }
int hackrf_open_by_serial(const char *serial, void **device) { *device = &player; return mode_is("unplug") ? -5 : 0; }
int hackrf_device_list_open(struct device_list *list, int index, void **device) { return hackrf_open_by_serial(NULL, device); }
int hackrf_board_id_read(void *device, uint8_t *id) { *id = 2; return 0; }
const char *hackrf_board_id_name(int id) { return "HackRF One"; }
const char *hackrf_error_name(int code) { return "fake error"; }
int hackrf_version_string_read(void *device, char *text, uint8_t length) { snprintf(text, length, "fake"); return 0; }
int hackrf_board_partid_serialno_read(void *device, uint32_t *words) { memset(words, 0, 24); words[5] = 0xbadcafe; return 0; }
int hackrf_si5351c_read(void *device, uint16_t address, uint16_t *value) { *value = 0x51; return 0; }
uint32_t hackrf_compute_baseband_filter_bw(uint32_t hz) { return hz; }
uint32_t hackrf_compute_baseband_filter_bw_round_down_lt(uint32_t hz) { return hz; }

int hackrf_set_freq(void *device, uint64_t hz) { usleep(700); player.centre_hz = hz; return 0; }
int hackrf_set_sample_rate(void *device, double hz) { player.rate_hz = hz; return 0; }
int hackrf_set_lna_gain(void *device, uint32_t db) { lna_db = db & ~7u; player.gain_cut_db = 56 - lna_db - vga_db; return 0; }
int hackrf_set_vga_gain(void *device, uint32_t db) { vga_db = db & ~1u; player.gain_cut_db = 56 - lna_db - vga_db; return 0; }

static void *stream(void *unused)
{
    static uint8_t blocks[HELD_BLOCKS][2 * MAX_BLOCK];
    start_playing(&player);
    for (int played, held = 0; wanted && (played = play(&player, blocks[held], MAX_BLOCK, 1)) >= 0;) {
        /* In an overflow, transfers are held up and then come in a rush that overruns SoapyHackRF's ring. */
        if ((held += played) < HELD_BLOCKS && mode_is("overflow"))
            continue;
        for (int i = 0; i < held; i++) {
            transfer.buffer = blocks[i];
            on_transfer(&transfer);
        }
        held = 0;
    }
    streaming = 0;
    return NULL;
}

int hackrf_start_rx(void *device, int (*callback)(struct transfer *), void *context)
{
    transfer = (struct transfer){ device, NULL, 2 * MAX_BLOCK, 2 * MAX_BLOCK, context, NULL };
    on_transfer = callback;
    wanted = streaming = 1;
    return pthread_create(&thread, NULL, stream, NULL);
}

int hackrf_stop_rx(void *device) { return atomic_exchange(&wanted, 0) ? pthread_join(thread, NULL) : 0; }
int hackrf_close(void *device) { return hackrf_stop_rx(device); }
int hackrf_is_streaming(void *device) { return streaming ? 1 : -1003; }

#define ACCEPTED(name) int hackrf_##name() { return 0; }
ACCEPTED(init) ACCEPTED(exit) ACCEPTED(set_amp_enable) ACCEPTED(set_antenna_enable) ACCEPTED(set_baseband_filter_bandwidth)
ACCEPTED(set_txvga_gain) ACCEPTED(start_tx) ACCEPTED(stop_tx)
