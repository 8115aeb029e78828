/*
 * A stand-in for libusb, under the real librtlsdr and libhackrf. FAKE_SDR_BUS lists what is plugged in, with spaces
 * between: MODEL:SERIAL, or MODEL:SERIAL:busy. One device streams at a time.
 */
#include "usb_device.h"
#include <math.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_DEVICES = 4, MAKER_STRING = 1, PRODUCT_STRING, SERIAL_STRING };
static const double LONGEST_HOLD_S = 0.008, LONGEST_GAP_S = 100e-6, POLL_S = 0.005;

struct libusb_device_handle { libusb_device *device; };

static libusb_device devices[MAX_DEVICES];
static int device_count;
static libusb_device *_Atomic streamer;
static pthread_mutex_t queue_lock = PTHREAD_MUTEX_INITIALIZER;
static atomic_int interrupted;

static void plug_in(void)
{
    char *bus = strdup(getenv("FAKE_SDR_BUS") ?: ""), *rest = bus;
    for (char *entry; device_count < MAX_DEVICES && (entry = strsep(&rest, " "));) {
        libusb_device *device = &devices[device_count];
        device->is_busy = strstr(entry, ":busy") != NULL;
        device_count += sscanf(entry, "%15[^:]:%39[^:]", device->model, device->serial) == 2
            && (rtl2832_attach(device) || hackrf_one_attach(device));
    }
    free(bus);
}

int libusb_init(libusb_context **context)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    if (context)
        *context = (libusb_context *)devices;
    return pthread_once(&once, plug_in);
}

ssize_t libusb_get_device_list(libusb_context *context, libusb_device ***list)
{
    int count = mode_is("unplug") ? 0 : device_count;
    *list = calloc(count + 1, sizeof **list);
    for (int i = 0; i < count; i++)
        (*list)[i] = &devices[i];
    return count;
}

int libusb_get_device_descriptor(libusb_device *device, struct libusb_device_descriptor *descriptor)
{
    *descriptor = (struct libusb_device_descriptor){ .idVendor = device->vendor_id, .idProduct = device->product_id, .bcdDevice = 0x0106,
        .iManufacturer = MAKER_STRING, .iProduct = PRODUCT_STRING, .iSerialNumber = SERIAL_STRING };
    return 0;
}

int libusb_get_string_descriptor_ascii(libusb_device_handle *handle, uint8_t index, unsigned char *text, int length)
{
    libusb_device *device = handle->device;
    snprintf((char *)text, length, "%s", index == MAKER_STRING ? device->maker : index == PRODUCT_STRING ? device->product : device->serial);
    return strlen((char *)text);
}

int libusb_open(libusb_device *device, libusb_device_handle **handle)
{
    if (mode_is("unplug"))
        return LIBUSB_ERROR_NO_DEVICE;
    *handle = malloc(sizeof **handle);
    (*handle)->device = device;
    return 0;
}

libusb_device_handle *libusb_open_device_with_vid_pid(libusb_context *context, uint16_t vendor_id, uint16_t product_id)
{
    libusb_device_handle *handle = NULL;
    for (int i = 0; i < device_count && !handle; i++)
        if (devices[i].vendor_id == vendor_id && devices[i].product_id == product_id)
            libusb_open(&devices[i], &handle);
    return handle;
}

int libusb_claim_interface(libusb_device_handle *handle, int interface)
{
    if (handle->device->is_busy)
        return LIBUSB_ERROR_BUSY;
    journal("claimed %d", (int)(handle->device - devices));
    return 0;
}

/* Requests take their time only while the device streams, where it matters. Opening is instant, which keeps the tests short. */
int libusb_control_transfer(libusb_device_handle *handle, uint8_t type, uint8_t code, uint16_t value, uint16_t index,
    unsigned char *data, uint16_t length, unsigned timeout_ms)
{
    static _Thread_local double done_s;
    libusb_device *device = handle->device;
    while (mode_is("hang"))
        sleep_until(now_s() + 1);
    if (mode_is("unplug"))
        return LIBUSB_ERROR_NO_DEVICE;

    /* Sleeping too long over one request is made up for on the next. */
    if (device->queued)
        sleep_until(done_s = (now_s() - done_s < device->request_s ? done_s : now_s()) + device->request_s);
    if (type & LIBUSB_ENDPOINT_IN)
        memset(data, 0, length);
    return device->answer(device, (struct request){ type & LIBUSB_ENDPOINT_IN, code, value, index, data, length });
}

int libusb_submit_transfer(struct libusb_transfer *transfer)
{
    libusb_device *device = transfer->dev_handle->device;
    if (mode_is("unplug"))
        return LIBUSB_ERROR_NO_DEVICE;
    pthread_mutex_lock(&queue_lock);
    int fits = device->queued < MAX_TRANSFERS && transfer->length <= 2 * MAX_BLOCK;
    if (fits)
        device->queue[device->queued++] = (typeof(*device->queue)){ transfer, now_s(), 0 };
    streamer = device;
    pthread_mutex_unlock(&queue_lock);
    return fits ? 0 : LIBUSB_ERROR_NO_MEM;
}

/* These two need the lock. */
static int place_of(libusb_device *device, struct libusb_transfer *transfer)
{
    for (int i = 0; device && i < device->queued; i++)
        if (device->queue[i].transfer == transfer)
            return i;
    return -1;
}

static void take_out(libusb_device *device, int place)
{
    memmove(device->queue + place, device->queue + place + 1, (--device->queued - place) * sizeof *device->queue);
}

int libusb_cancel_transfer(struct libusb_transfer *transfer)
{
    pthread_mutex_lock(&queue_lock);
    int place = place_of(streamer, transfer), is_new = place >= 0 && !streamer->queue[place].is_cancelled;
    if (is_new)
        streamer->queue[place].is_cancelled = 1;
    pthread_mutex_unlock(&queue_lock);
    return is_new ? 0 : LIBUSB_ERROR_NOT_FOUND;
}

void libusb_free_transfer(struct libusb_transfer *transfer)
{
    pthread_mutex_lock(&queue_lock);
    int place = place_of(streamer, transfer);
    if (place >= 0)
        take_out(streamer, place);
    pthread_mutex_unlock(&queue_lock);
    free(transfer);
}

/* Takes out a transfer if one is finished. Otherwise it says when the next will be. */
static struct libusb_transfer *finish_one(libusb_device *device, double *next_s)
{
    pthread_mutex_lock(&queue_lock);
    int place = 0;
    while (place < device->queued && !device->queue[place].is_cancelled)
        place++;
    int is_cancelled = place < device->queued;
    place = is_cancelled ? place : 0;
    struct libusb_transfer *transfer = device->queued ? device->queue[place].transfer : NULL;
    double submitted_s = device->queue[place].submitted_s;
    pthread_mutex_unlock(&queue_lock);
    if (!transfer)
        return NULL;

    transfer->actual_length = 0;
    if (is_cancelled) {
        transfer->status = LIBUSB_TRANSFER_CANCELLED;
    } else {
        enum played played = player_play(&device->player, transfer->length / 2, submitted_s, next_s);
        if (played == NOT_YET || played == LOST)
            return NULL;
        transfer->status = played == PLAYED ? LIBUSB_TRANSFER_COMPLETED : LIBUSB_TRANSFER_NO_DEVICE;
        transfer->actual_length = played == PLAYED ? transfer->length : 0;
        player_bytes(&device->player, transfer->buffer, transfer->actual_length / 2, device->is_signed);
    }

    pthread_mutex_lock(&queue_lock);
    take_out(device, place);
    pthread_mutex_unlock(&queue_lock);
    return transfer;
}

/* One wake-up in four is late, and then all that has finished meanwhile comes back to back. */
int libusb_handle_events_timeout_completed(libusb_context *context, struct timeval *timeout, int *completed)
{
    static unsigned seed = 1;
    double deadline_s = now_s() + timeout->tv_sec + timeout->tv_usec / 1e6;
    for (;;) {
        double next_s = INFINITY;
        int finished = 0;
        for (int left = streamer ? streamer->queued : 0; finished < left;) {
            /* Two are filled before either is handed back, or the time to make their samples would space them out. */
            struct libusb_transfer *first = finish_one(streamer, &next_s), *second = first ? finish_one(streamer, &next_s) : NULL;
            if (first)
                first->callback(first), finished++;
            if (!second)
                break;
            sleep_until(now_s() + LONGEST_GAP_S * rand_r(&seed) / RAND_MAX);
            second->callback(second), finished++;
        }
        if (finished || now_s() >= deadline_s || (completed && *completed) || atomic_exchange(&interrupted, 0))
            return 0;
        double hold_s = rand_r(&seed) % 4 ? 0 : LONGEST_HOLD_S * rand_r(&seed) / RAND_MAX;
        sleep_until(next_s < now_s() + 2 * POLL_S ? next_s + hold_s : now_s() + POLL_S);
    }
}

int libusb_handle_events_timeout(libusb_context *context, struct timeval *timeout)
{
    return libusb_handle_events_timeout_completed(context, timeout, NULL);
}

int libusb_get_active_config_descriptor(libusb_device *device, struct libusb_config_descriptor **descriptor)
{
    *descriptor = calloc(1, sizeof **descriptor);
    (*descriptor)->bNumInterfaces = 1;
    return 0;
}

void libusb_interrupt_event_handler(libusb_context *context) { interrupted = 1; }
struct libusb_transfer *libusb_alloc_transfer(int packets) { return calloc(1, sizeof(struct libusb_transfer)); }
unsigned char *libusb_dev_mem_alloc(libusb_device_handle *handle, size_t length) { return calloc(1, length); }
int libusb_dev_mem_free(libusb_device_handle *handle, unsigned char *memory, size_t length) { free(memory); return 0; }
void libusb_free_config_descriptor(struct libusb_config_descriptor *descriptor) { free(descriptor); }
void libusb_free_device_list(libusb_device **list, int unreference) { free(list); }
void libusb_close(libusb_device_handle *handle) { free(handle); }
void libusb_exit(libusb_context *context) { }
libusb_device *libusb_get_device(libusb_device_handle *handle) { return handle->device; }
int libusb_get_configuration(libusb_device_handle *handle, int *configuration) { *configuration = 1; return 0; }
int libusb_set_configuration(libusb_device_handle *handle, int configuration) { return 0; }
int libusb_release_interface(libusb_device_handle *handle, int interface) { return 0; }
int libusb_reset_device(libusb_device_handle *handle) { return 0; }
int libusb_kernel_driver_active(libusb_device_handle *handle, int interface) { return 0; }
int libusb_attach_kernel_driver(libusb_device_handle *handle, int interface) { return LIBUSB_ERROR_NOT_FOUND; }
int libusb_detach_kernel_driver(libusb_device_handle *handle, int interface) { return LIBUSB_ERROR_NOT_FOUND; }

int libusb_bulk_transfer(libusb_device_handle *handle, unsigned char endpoint, unsigned char *data, int length, int *moved, unsigned timeout_ms)
{
    return LIBUSB_ERROR_NOT_SUPPORTED;
}

const char *libusb_strerror(int code)
{
    return code == LIBUSB_ERROR_BUSY ? "Resource busy" : code == LIBUSB_ERROR_PIPE ? "Pipe error"
        : code == LIBUSB_ERROR_NO_DEVICE ? "No such device (it may have been disconnected)" : "Other error";
}
