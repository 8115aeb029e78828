/* A radio on the stand-in USB bus. */
#pragma once
#include "band.h"
#include <libusb-1.0/libusb.h>

enum { MAX_TRANSFERS = 128 };

struct request { int is_read; uint8_t code; uint16_t value, index; uint8_t *data; uint16_t length; };

struct libusb_device {
    char model[16], serial[40];
    int is_busy; /* another program has claimed it */
    uint16_t vendor_id, product_id;
    const char *maker, *product;
    int is_signed;
    double request_s; /* how long a control transfer takes */

    /* Gives the number of bytes moved, or a libusb error. */
    int (*answer)(struct libusb_device *device, struct request request);
    void *chip;
    struct player player;

    /* The bulk transfers that the host has submitted, oldest first. */
    struct { struct libusb_transfer *transfer; double submitted_s; int is_cancelled; } queue[MAX_TRANSFERS];
    int queued;
};

/* Each fills in a device whose model is one of its own, and says whether it was. */
int rtl2832_attach(struct libusb_device *device);
int hackrf_one_attach(struct libusb_device *device);
