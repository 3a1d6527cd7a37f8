import {
  buildReport,
  type Caveat,
  computeSizeRow,
  type Measure,
  SizeModel,
  type SizeRow,
  type SizingReport,
  type Workload,
} from '../../../../runtime/analysis/sizing/index.js';

/** A `size` request is evaluated against the most recent `workload` request. */
export type SizingRequest = { workload: Workload; measure: Measure } | { size: number };

export type SizingResponse =
  { done: number } | { report: SizingReport } | { row: SizeRow; caveats: Caveat[] };

/** The approximate fraction of the work spent computing stack distances. */
const CURVE_WORK_RATIO = 0.2;

/** Returns the request handler, which runs in a worker or on the panel's thread. */
export function createSizer(
  sendResponse: (message: SizingResponse) => void,
): (request: SizingRequest) => void {
  let model: SizeModel | undefined;
  let reportedProgress = 0;

  function reportProgress(done: number): void {
    if (done - reportedProgress < 0.01) return;
    reportedProgress = done;
    sendResponse({ done });
  }

  return (request: SizingRequest): void => {
    if ('workload' in request) {
      reportedProgress = 0;
      model = new SizeModel(
        request.workload,
        (done) => reportProgress(done * CURVE_WORK_RATIO),
        request.measure,
      );
      sendResponse({
        report: buildReport(model, (done) =>
          reportProgress(CURVE_WORK_RATIO + done * (1 - CURVE_WORK_RATIO)),
        ),
      });
    } else if (model) {
      sendResponse({ row: computeSizeRow(model, request.size), caveats: model.caveats });
    }
  };
}
