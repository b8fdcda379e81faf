#include <stdio.h>
#include "disk.h"

#define RETRY(call, n) do { int i; for (i = 0; i < (n); i++) if (!call()) break; } while (0)
#define disk_alias disk_read

typedef int (*reader_t)(struct disk_dev *, char *);

enum disk_state { DISK_IDLE = 1 << 0, DISK_BUSY, STATES(X) };

struct disk_ops {
	int (*open)(struct disk_dev *);
	reader_t read;
	union { long ticks; void (*done)(int); };
	unsigned flags : 3;
};

struct disk_dev {
	const struct disk_ops *ops;
	struct { char name[16]; } label;
} __aligned(8);

static __printf(1, 2) int __init disk_say(const char *format, ...) __acquires(lock)
{
	return vprintf(format, 0); /* not disk_open() */
}

#ifdef WIDE
static int disk_open(struct disk_dev *dev, long flags) {
#else
static int disk_open(struct disk_dev *dev) {
#endif
	disk_say("open %s\n", dev->label.name);
	return 0;
}

int disk_read(dev, buffer) struct disk_dev *dev; char *buffer;
{
	int count = 0, *where = &count;
	list_for_each(entry, &dev->queue) {
		RETRY(poll, 3);
	}
	switch (*where) { case DISK_IDLE: goto out; default: break; }
out:
	return count ? disk_open(dev) : 'x';
}

static const struct disk_ops disk_table[] = {
	{ .open = disk_open, .read = &disk_read },
	[2] = { disk_open, (reader_t)disk_read, { 0 } },
};

void (*disk_handler(int signal))(int) { return lookup(signal); }

static void disk_bind(struct disk_ops *ops, reader_t reader) { ops->read = reader; }

SYSCALL_DEFINE2(fetch, struct disk_dev *, dev, char *, buffer)
{
	reader_t copy = dev->ops->read;
	disk_bind(&(struct disk_ops){ 0, disk_read }, disk_read);
	return copy(dev, buffer) + (*dev->ops->open)(dev) + disk_alias(dev, buffer);
}
module_init(disk_open);
