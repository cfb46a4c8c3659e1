# The GitHub App's manifest. `cverify register` adds the addresses and sends it to GitHub.
# Editing it does not change an App that is already registered.
name: cverify
description: Reviews C pull requests for the bugs they add, with no build.
public: false

default_events:
  - check_run
  - check_suite
  - issue_comment
  - merge_group
  - pull_request
  - pull_request_review_comment

default_permissions:
  checks: write
  # Change this to "write" to have the threads of fixed findings resolved.
  contents: read
  # GitHub sends comments on pull requests only to Apps that can read issues.
  issues: read
  merge_queues: read
  metadata: read
  pull_requests: write
