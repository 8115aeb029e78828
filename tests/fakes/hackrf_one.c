/* A HackRF One as its firmware's USB requests. The model is hackrf, or pro for a HackRF Pro, and its serial has 32 hex digits. */
#include "usb_device.h"
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MODE = 1, SAMPLE_RATE = 6, FILTER = 7, BOARD_ID = 14, VERSION = 15, FREQUENCY = 16, AMPLIFIER = 17, SERIAL = 18,
    LNA_GAIN = 19, VGA_GAIN = 20, TRANSMIT_GAIN = 21, ANTENNA_POWER = 23,
};
static const int NOMINAL_GAIN_DB = 56, AMPLIFIER_DB = 11;

struct board { int is_pro, amplifier_db, lna_db, vga_db; };

static uint32_t word(struct request request, int index)
{
    uint32_t value;
    memcpy(&value, request.data + 4 * index, sizeof value);
    return value;
}

static void set_gain(libusb_device *device, const char *name, int *stage_db, int db)
{
    struct board *board = device->chip;
    *stage_db = db;
    int lna_db = !board->is_pro ? board->lna_db : board->lna_db >= 32 ? 32 : board->lna_db >= 16 ? 16 : -1;
    player_set_gain(&device->player, board->amplifier_db + lna_db + board->vga_db - NOMINAL_GAIN_DB);
    journal("%s %d", name, db);
}

static int answer(libusb_device *device, struct request request)
{
    struct board *board = device->chip;
    uint32_t words[6] = { 0 };
    switch (request.code) {
    case MODE:
        journal("receiving %d", request.value);
        break;
    case FREQUENCY:
        if (mode_is("refuse"))
            return LIBUSB_ERROR_PIPE;
        player_tune(&device->player, 1e6 * word(request, 0) + word(request, 1));
        break;
    case SAMPLE_RATE:
        device->player.rate_hz = (double)word(request, 0) / word(request, 1);
        break;
    case FILTER:
        device->player.filter_hz = request.index << 16 | request.value;
        break;
    case AMPLIFIER:
        set_gain(device, "AMP", &board->amplifier_db, request.value ? AMPLIFIER_DB : 0);
        break;
    case LNA_GAIN:
    case VGA_GAIN:
        set_gain(device, request.code == LNA_GAIN ? "LNA" : "VGA", request.code == LNA_GAIN ? &board->lna_db : &board->vga_db, request.index);
        /* fall through */
    case TRANSMIT_GAIN:
        request.data[0] = 1;
        break;
    case ANTENNA_POWER:
        journal("bias %d", request.value);
        break;
    case BOARD_ID:
        request.data[0] = board->is_pro ? 5 : 2;
        break;
    case VERSION:
        return snprintf((char *)request.data, request.length, "stand-in");
    case SERIAL:
        sscanf(device->serial, "%8x%8x%8x%8x", &words[2], &words[3], &words[4], &words[5]);
        memcpy(request.data, words, sizeof words);
        break;
    }
    return request.length;
}

int hackrf_one_attach(libusb_device *device)
{
    int is_pro = !strcmp(device->model, "pro");
    if (!is_pro && strcmp(device->model, "hackrf"))
        return 0;
    struct board *board = device->chip = calloc(1, sizeof *board);
    board->is_pro = is_pro;
    device->vendor_id = 0x1D50;
    device->product_id = 0x6089;
    device->maker = "Great Scott Gadgets";
    device->product = "HackRF One";
    device->is_signed = 1;
    device->request_s = 0.0007;
    device->answer = answer;
    player_init(&device->player, 10e6);
    return 1;
}
