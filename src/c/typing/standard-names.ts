const byHeader = {
  "stddef.h": "size_t ptrdiff_t wchar_t",
  "stdbool.h": "bool",
  "stdarg.h": "va_list",
  "stdint.h": "int8_t int16_t int32_t int64_t uint8_t uint16_t uint32_t uint64_t intptr_t uintptr_t intmax_t uintmax_t",
  "sys/types.h": "ssize_t off_t pid_t time_t mode_t",
  "stdlib.h": "malloc calloc realloc free abort exit getenv atoi atol strtol strtoul strtod rand qsort",
  "string.h": `memcpy memmove memset memcmp memchr strlen strnlen strcpy strncpy strcat strncat strcmp strncmp strchr
    strrchr strstr strdup strndup strtok strerror`,
  "stdio.h": `FILE fopen fclose fread fwrite fgets fputs puts printf fprintf sprintf snprintf vsnprintf vfprintf scanf
    fscanf sscanf`,
};

/** The commonest standard names, with their headers. Code often gets them through a header that we cannot find. */
export const standardNames: ReadonlyMap<string, string> = new Map(
  Object.entries(byHeader).flatMap(([header, names]) => names.split(/\s+/).map((name) => [name, header] as const)),
);
