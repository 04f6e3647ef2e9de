import { EventField, Match, Rule, RuleTargetInput } from "aws-cdk-lib/aws-events";
import { SnsTopic } from "aws-cdk-lib/aws-events-targets";
import type { ITopic } from "aws-cdk-lib/aws-sns";
import type { StateMachine } from "aws-cdk-lib/aws-stepfunctions";
import { Validations } from "aws-cdk-lib/core";
import type { Construct } from "constructs";
import { executionArn } from "./workflow.ts";

/** Tells the topic how each execution ended. It says nothing of the study, since a topic's readers may be anyone. */
export function createNotice(scope: Construct, workflow: StateMachine, topic: ITopic): void {
  const field = (name: string): string => EventField.fromPath(`$.detail.${name}`);
  const text = `fairvpp: the execution ${field("name")} has ended as ${field("status")}. It is ${field("executionArn")}`;
  const rule = new Rule(scope, "Notice", {
    description: "fairvpp: an execution has ended",
    eventPattern: {
      source: ["aws.states"],
      detailType: ["Step Functions Execution Status Change"],
      detail: {
        // This leaves out the Map's children, of which a run may have 10,000.
        executionArn: Match.prefix(executionArn(workflow, ":")),
        status: ["SUCCEEDED", "FAILED", "TIMED_OUT", "ABORTED"],
      },
    },
    // With a role of its own, the rule needs no change to the topic's policy, which is not ours to change.
    targets: [new SnsTopic(topic, { message: RuleTargetInput.fromText(text), authorizeUsingRole: true })],
  });
  Validations.of(rule).acknowledge({
    id: "AwsSolutions-IAM5",
    reason: "Publishing to an encrypted topic takes kms:GenerateDataKey*, on that topic's key alone.",
  });
}
