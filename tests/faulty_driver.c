// A Vulkan driver that passes everything to lavapipe, calls itself hardware, and fails when it is told to.
//
// While the file named by FAULT holds "loss", waiting for the device reports that it is lost, once. While it holds
// "memory", one allocation fails. The file is removed when that happens.

#include <dlfcn.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { OUT_OF_DEVICE_MEMORY = -2, DEVICE_LOST = -4, DISCRETE_GPU = 2, DEVICE_TYPE_WORD = 4 };

typedef void *(*Lookup)(void *owner, const char *name);

static Lookup device_lookup;
static void (*properties)(void *adapter, uint32_t *words);
static int (*wait_semaphores)(void *device, void *about, uint64_t timeout);
static int (*create_image)(void *device, void *about, void *allocator, void *image);
// The device that has been lost, which stays so.
static void *lost;

static void *lavapipe(const char *name) {
    return dlsym(dlopen("libvulkan_lvp.so", RTLD_NOW), name);
}

static int is_due(const char *kind) {
    char word[16] = "";
    FILE *file = fopen(getenv("FAULT"), "r");
    if (!file) return 0;
    int matches = fgets(word, sizeof word, file) && !strcmp(word, kind);
    fclose(file);
    return matches && !remove(getenv("FAULT"));
}

static void our_properties(void *adapter, uint32_t *words) {
    properties(adapter, words);
    words[DEVICE_TYPE_WORD] = DISCRETE_GPU;
}

static int our_wait_semaphores(void *device, void *about, uint64_t timeout) {
    int outcome = wait_semaphores(device, about, timeout);
    if (is_due("loss")) lost = device;
    return device == lost ? DEVICE_LOST : outcome;
}

static int our_create_image(void *device, void *about, void *allocator, void *image) {
    return is_due("memory") ? OUT_OF_DEVICE_MEMORY : create_image(device, about, allocator, image);
}

static void *our_device_lookup(void *device, const char *name) {
    void *found = device_lookup(device, name);
    if (found && !strncmp(name, "vkWaitSemaphores", 16)) return wait_semaphores = found, our_wait_semaphores;
    if (found && !strcmp(name, "vkCreateImage")) return create_image = found, our_create_image;
    // A new device may be given the address of the lost one.
    if (!strcmp(name, "vkDestroyDevice")) lost = NULL;
    return found;
}

int vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t *version) {
    return ((int (*)(uint32_t *))lavapipe("vk_icdNegotiateLoaderICDInterfaceVersion"))(version);
}

void *vk_icdGetInstanceProcAddr(void *instance, const char *name) {
    void *found = ((Lookup)lavapipe("vk_icdGetInstanceProcAddr"))(instance, name);
    if (found && !strcmp(name, "vkGetDeviceProcAddr")) return device_lookup = found, our_device_lookup;
    if (found && !strcmp(name, "vkGetPhysicalDeviceProperties")) return properties = found, our_properties;
    return found;
}
