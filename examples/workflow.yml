# cverify with no server. Copy this to .github/workflows/cverify.yml.
name: Review C changes

# Unlike pull_request, this event's token can comment on pull requests from forks. It is safe here because the
# pull request's code is only read: do not add a step that checks it out or builds it.
on:
  pull_request_target:
    types: [opened, reopened, synchronize, ready_for_review, edited]

permissions:
  checks: write
  contents: read
  pull-requests: write

concurrency:
  group: cverify-${{ github.event.pull_request.number }}
  cancel-in-progress: true

jobs:
  review:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      # CVERIFY_PACKAGE is a repository variable: cverify's git URL with a commit, or a tarball from `npm pack`.
      - run: npm install --prefix "$RUNNER_TEMP/cverify" "${CVERIFY_PACKAGE:?is not set}"
        env:
          CVERIFY_PACKAGE: ${{ vars.CVERIFY_PACKAGE }}
      - run: $RUNNER_TEMP/cverify/node_modules/.bin/cverify review "$GITHUB_REPOSITORY#$NUMBER" --post
        env:
          GITHUB_TOKEN: ${{ github.token }}
          NUMBER: ${{ github.event.pull_request.number }}
