/**
 * Widely used libraries: how each kind of object is made and released, and the common calls that use one without
 * keeping it. Any other call is unknown, and what it is given escapes.
 */
import type { FailureModel, LibraryModel, ResourceFamily } from "./model.js";
import {
  allocates,
  argument,
  creates,
  fills,
  formats,
  frees,
  IN_OUT,
  NO_MEMORY,
  NOT_FOUND,
  NULL_ON_ERROR,
  optional,
  OUT,
  reads,
  setsUp,
  STRING,
  takes,
  tearsDown,
  VALUE,
  values,
  writes,
  type Row,
} from "./shorthand.js";

interface ObjectKind {
  /** The type's name, which also names the family. */
  readonly type: string;
  /** Return a new one, or null when memory runs out. */
  readonly make?: string;
  /** Return a new one, or null on bad input or a system error. */
  readonly open?: string;
  /** Take it first. The first name is the usual one. */
  readonly release: string;
  /** Take it first, and do not keep it. */
  readonly use?: string;
  readonly counted?: boolean;
  readonly neverFails?: boolean;
}

const openSsl: ObjectKind[] = [
  {
    type: "SSL_CTX",
    make: "SSL_CTX_new",
    release: "SSL_CTX_free",
    counted: true,
    use: `SSL_CTX_set_options SSL_CTX_set_mode SSL_CTX_set_verify SSL_CTX_set_cipher_list SSL_CTX_set_ciphersuites
      SSL_CTX_set_min_proto_version SSL_CTX_set_max_proto_version SSL_CTX_load_verify_locations
      SSL_CTX_set_default_verify_paths SSL_CTX_use_certificate_file SSL_CTX_use_certificate_chain_file
      SSL_CTX_use_PrivateKey_file SSL_CTX_check_private_key`,
  },
  {
    type: "SSL",
    make: "SSL_new",
    release: "SSL_free",
    counted: true,
    use: `SSL_set_fd SSL_set_mode SSL_set_connect_state SSL_set_accept_state SSL_set_tlsext_host_name SSL_connect
      SSL_accept SSL_do_handshake SSL_read SSL_write SSL_shutdown SSL_get_error SSL_get_verify_result`,
  },
  {
    type: "BIO",
    make: "BIO_new BIO_new_mem_buf",
    open: "BIO_new_file",
    release: "BIO_free BIO_free_all BIO_vfree",
    counted: true,
    use: `BIO_read BIO_write BIO_gets BIO_puts BIO_printf BIO_flush BIO_reset BIO_pending BIO_get_mem_data
      BIO_get_mem_ptr BIO_read_filename X509_print X509_print_ex X509_NAME_print_ex X509V3_EXT_print ASN1_TIME_print
      ASN1_STRING_print ASN1_STRING_print_ex ERR_print_errors PEM_read_bio_X509 PEM_read_bio_X509_AUX
      PEM_read_bio_PrivateKey PEM_read_bio_PUBKEY PEM_read_bio_DHparams PEM_write_bio_X509 PEM_write_bio_PrivateKey
      PEM_write_bio_PUBKEY d2i_X509_bio d2i_PKCS12_bio i2d_X509_bio`,
  },
  {
    type: "X509",
    make: "X509_new X509_dup",
    open: "SSL_get_peer_certificate SSL_get1_peer_certificate",
    release: "X509_free",
    counted: true,
    use: "X509_get_subject_name X509_get_issuer_name X509_digest X509_check_host X509_verify",
  },
  { type: "X509_STORE", make: "X509_STORE_new", release: "X509_STORE_free", counted: true },
  {
    type: "X509_STORE_CTX",
    make: "X509_STORE_CTX_new",
    release: "X509_STORE_CTX_free",
    use: "X509_STORE_CTX_init X509_verify_cert X509_STORE_CTX_get_error",
  },
  {
    type: "EVP_PKEY",
    make: "EVP_PKEY_new",
    open: "X509_get_pubkey",
    release: "EVP_PKEY_free",
    counted: true,
    use: "EVP_PKEY_id EVP_PKEY_bits EVP_PKEY_size",
  },
  {
    type: "EVP_PKEY_CTX",
    make: "EVP_PKEY_CTX_new EVP_PKEY_CTX_new_id",
    release: "EVP_PKEY_CTX_free",
    use: "EVP_PKEY_keygen_init EVP_PKEY_keygen EVP_PKEY_derive_init EVP_PKEY_derive_set_peer EVP_PKEY_derive",
  },
  {
    type: "EVP_MD_CTX",
    make: "EVP_MD_CTX_new EVP_MD_CTX_create",
    release: "EVP_MD_CTX_free EVP_MD_CTX_destroy",
    use: `EVP_DigestInit EVP_DigestInit_ex EVP_DigestUpdate EVP_DigestFinal EVP_DigestFinal_ex EVP_DigestSignInit
      EVP_DigestSign EVP_DigestSignFinal EVP_DigestVerifyInit EVP_DigestVerify EVP_DigestVerifyFinal`,
  },
  {
    type: "EVP_CIPHER_CTX",
    make: "EVP_CIPHER_CTX_new",
    release: "EVP_CIPHER_CTX_free",
    use: `EVP_EncryptInit_ex EVP_EncryptUpdate EVP_EncryptFinal_ex EVP_DecryptInit_ex EVP_DecryptUpdate
      EVP_DecryptFinal_ex EVP_CipherInit_ex EVP_CipherUpdate EVP_CipherFinal_ex EVP_CIPHER_CTX_ctrl
      EVP_CIPHER_CTX_set_padding`,
  },
  { type: "HMAC_CTX", make: "HMAC_CTX_new", release: "HMAC_CTX_free", use: "HMAC_Init_ex HMAC_Update HMAC_Final" },
  {
    type: "BIGNUM",
    make: "BN_new BN_dup",
    release: "BN_free BN_clear_free",
    use: "BN_set_word BN_num_bits BN_num_bytes BN_bn2bin BN_is_zero",
  },
  { type: "BN_CTX", make: "BN_CTX_new", release: "BN_CTX_free", use: "BN_CTX_start BN_CTX_end" },
  { type: "RSA", make: "RSA_new", release: "RSA_free", counted: true },
  { type: "EC_KEY", make: "EC_KEY_new EC_KEY_new_by_curve_name", release: "EC_KEY_free", counted: true },
];

const others: ObjectKind[] = [
  {
    type: "gzFile",
    open: "gzopen gzdopen",
    release: "gzclose gzclose_r gzclose_w",
    use: "gzread gzwrite gzgets gzputs gzgetc gzprintf gzeof gzerror gzflush gzseek gzbuffer",
  },
  {
    type: "xmlDoc",
    make: "xmlNewDoc",
    open: "xmlReadFile xmlReadMemory xmlReadDoc xmlParseFile xmlParseMemory xmlParseDoc",
    release: "xmlFreeDoc",
  },
  { type: "xmlXPathContext", make: "xmlXPathNewContext", release: "xmlXPathFreeContext", use: "xmlXPathRegisterNs" },
  { type: "xmlXPathObject", open: "xmlXPathEval xmlXPathEvalExpression", release: "xmlXPathFreeObject" },
  {
    type: "xmlTextReader",
    open: "xmlReaderForFile xmlReaderForMemory",
    release: "xmlFreeTextReader",
    use: "xmlTextReaderRead",
  },
  {
    type: "pcre2_code",
    open: "pcre2_compile",
    release: "pcre2_code_free",
    use: "pcre2_match pcre2_jit_compile pcre2_pattern_info",
  },
  {
    type: "pcre2_match_data",
    make: "pcre2_match_data_create pcre2_match_data_create_from_pattern",
    release: "pcre2_match_data_free",
    use: "pcre2_get_ovector_pointer",
  },
  { type: "CURL", make: "curl_easy_init", release: "curl_easy_cleanup", use: "curl_easy_perform curl_easy_getinfo" },
  {
    type: "ZSTD_CCtx",
    make: "ZSTD_createCCtx",
    release: "ZSTD_freeCCtx",
    use: "ZSTD_compressCCtx ZSTD_compressStream2 ZSTD_CCtx_setParameter",
  },
  {
    type: "ZSTD_DCtx",
    make: "ZSTD_createDCtx",
    release: "ZSTD_freeDCtx",
    use: "ZSTD_decompressDCtx ZSTD_decompressStream",
  },
  {
    type: "GString",
    make: "g_string_new g_string_sized_new",
    release: "g_string_free",
    neverFails: true,
    use: "g_string_append_printf g_string_printf",
  },
  {
    type: "GHashTable",
    make: "g_hash_table_new g_hash_table_new_full",
    release: "g_hash_table_unref g_hash_table_destroy",
    counted: true,
    neverFails: true,
    use: "g_hash_table_insert g_hash_table_replace g_hash_table_add g_hash_table_lookup g_hash_table_contains g_hash_table_size",
  },
  {
    type: "GKeyFile",
    make: "g_key_file_new",
    release: "g_key_file_free g_key_file_unref",
    counted: true,
    neverFails: true,
    use: "g_key_file_load_from_file",
  },
  { type: "GDir", open: "g_dir_open", release: "g_dir_close", use: "g_dir_read_name" },
  {
    type: "HANDLE",
    open: "CreateEvent CreateEventA CreateEventW CreateSemaphoreA CreateSemaphoreW OpenProcess OpenThread",
    release: "CloseHandle",
    use: "WaitForSingleObject SetEvent ResetEvent GetExitCodeProcess",
  },
];

function rowsOf(kind: ObjectKind): Row[] {
  const maker = (failure: FailureModel): LibraryModel => creates(kind.type, kind.neverFails ? undefined : failure);
  return [
    [kind.make ?? "", maker(NO_MEMORY)],
    [kind.open ?? "", maker(NULL_ON_ERROR)],
    [kind.release, frees(kind.type)],
    [kind.use ?? "", takes({ handle: true })],
  ];
}

/** GLib ends the program when memory runs out, and its heap is that of `malloc`. */
function unfailing(contents: "unset" | "zero"): LibraryModel {
  return { parameters: [VALUE], result: { kind: "resource", family: "memory", size: argument(0), contents } };
}

const heaps: Row[] = [
  ["OPENSSL_malloc", allocates(argument(0), "unset", "OpenSSL memory")],
  ["OPENSSL_zalloc", allocates(argument(0), "zero", "OpenSSL memory")],
  ["OPENSSL_strdup BN_bn2hex BN_bn2dec", creates("OpenSSL memory", NO_MEMORY, VALUE)],
  ["OPENSSL_free OPENSSL_clear_free", frees("OpenSSL memory")],
  ["OPENSSL_cleanse", takes(writes(1), VALUE)],
  ["RAND_bytes", takes(writes(1), VALUE)],
  ["xmlGetProp xmlNodeGetContent xmlNodeListGetString", creates("libxml2 memory", NOT_FOUND, ...values(3))],
  ["xmlStrdup", creates("libxml2 memory", NO_MEMORY, VALUE)],
  ["xmlFree", frees("libxml2 memory")],
  ["xmlStrcmp xmlStrEqual xmlStrlen g_strcmp0", { ...takes(optional(STRING), optional(STRING)), pure: true }],
  ["sqlite3_malloc sqlite3_malloc64", allocates(argument(0), "unset", "SQLite memory")],
  // Its conversions are not those of `printf`.
  ["sqlite3_mprintf sqlite3_vmprintf", creates("SQLite memory", NO_MEMORY, STRING)],
  ["sqlite3_free", frees("SQLite memory")],
  // A connection is made, and must be closed, even when opening fails.
  [
    "sqlite3_open sqlite3_open_v2",
    takes(optional(STRING), { ...OUT, acquires: { family: "sqlite3" } }, VALUE, optional(STRING)),
  ],
  ["sqlite3_close sqlite3_close_v2", frees("sqlite3")],
  ["sqlite3_exec", { ...takes({ handle: true }, optional(STRING)), callsBack: true }],
  ["sqlite3_errmsg sqlite3_errcode sqlite3_changes sqlite3_busy_timeout", takes({ handle: true }, VALUE)],
  ["sqlite3_finalize", frees("sqlite3_stmt")],
  [
    "sqlite3_step sqlite3_reset sqlite3_column_int sqlite3_column_int64 sqlite3_column_text",
    takes({ handle: true }, VALUE),
  ],
  ["g_malloc", unfailing("unset")],
  ["g_malloc0", unfailing("zero")],
  ["g_try_malloc", allocates(argument(0), "unset")],
  ["g_strdup g_strndup g_path_get_basename g_path_get_dirname", creates("memory", undefined, VALUE, VALUE)],
  ["g_strconcat g_build_filename g_strjoin", creates("memory", undefined, ...values(8))],
  ["g_strdup_printf", { ...creates("memory", undefined), ...formats("printf") }],
  ["g_free", frees("memory")],
  ["g_print g_printerr g_debug g_message g_warning g_critical", formats("printf")],
  ["g_snprintf", formats("printf", { ...fills(1), string: true }, VALUE)],
  ["g_error", { ...formats("printf"), noreturn: true }],
  ["g_assert_not_reached g_abort ExitProcess ExitThread", { noreturn: true }],
  ["crc32 adler32", takes(VALUE, optional(reads(2)), VALUE)],
  ["LocalAlloc", creates("local heap", NO_MEMORY, VALUE, VALUE)],
  ["LocalFree", frees("local heap")],
  ["HeapAlloc", creates("process heap", NO_MEMORY, ...values(3))],
  ["HeapFree", takes(VALUE, VALUE, { releases: "process heap", nullable: true })],
  ["ZeroMemory SecureZeroMemory RtlZeroMemory", { ...takes(writes(1), VALUE), intrinsic: "bzero" }],
  ["GetLastError WSAGetLastError SetLastError WSASetLastError GetProcessHeap GetCurrentProcess", takes(VALUE)],
];

const zlibStreams: Row[] = ["deflate", "inflate"].flatMap((name): Row[] => [
  [
    `${name}Init ${name}Init2 ${name}Init_ ${name}Init2_`,
    { ...takes(setsUp(`${name} stream`), ...values(7)), failure: { returns: "nonzero", cause: "memory" } },
  ],
  [`${name} ${name}Reset ${name}Bound`, takes(IN_OUT, VALUE)],
  [`${name}End`, tearsDown(`${name} stream`)],
]);

const kinds = [...openSsl, ...others];

export const thirdParty: readonly Row[] = [...kinds.flatMap(rowsOf), ...heaps, ...zlibStreams];

export const thirdPartyFamilies: Readonly<Record<string, ResourceFamily>> = {
  ...Object.fromEntries(
    kinds.map(({ type, release, counted = false }) => [
      type,
      { noun: `${type} object`, release: release.split(" ")[0]!, kind: "handle", counted },
    ]),
  ),
  "deflate stream": { noun: "compression state", release: "deflateEnd", kind: "handle" },
  "inflate stream": { noun: "decompression state", release: "inflateEnd", kind: "handle" },
  "OpenSSL memory": { noun: "OpenSSL memory", release: "OPENSSL_free", kind: "memory" },
  "libxml2 memory": { noun: "libxml2 memory", release: "xmlFree", kind: "memory" },
  "SQLite memory": { noun: "SQLite memory", release: "sqlite3_free", kind: "memory" },
  "local heap": { noun: "memory", release: "LocalFree", kind: "memory" },
  "process heap": { noun: "memory", release: "HeapFree", kind: "memory" },
  // Closing fails, and can be tried again, while statements are open.
  sqlite3: { noun: "database connection", release: "sqlite3_close", kind: "handle", counted: true },
  sqlite3_stmt: { noun: "prepared statement", release: "sqlite3_finalize", kind: "handle" },
};
