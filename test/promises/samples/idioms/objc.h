/* Methods and C functions call each other */
#import <Foundation/Foundation.h>
NS_ASSUME_NONNULL_BEGIN
typedef NS_ENUM(NSInteger, Mode) { ModeFast, ModeSafe };
@interface Store : NSObject
+ (instancetype)shared;
- (BOOL)save:(NSString *)key mode:(Mode)mode;
- (BOOL)save:(NSString *)key;
@end
NS_ASSUME_NONNULL_END

/* Objective-C++ */
namespace audio { class Engine { public: void start() {} }; }
